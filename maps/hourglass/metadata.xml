<?xml version="1.0"?>
<lw6mapparam>
  <string key="title" value="Hourglass" />
  <string key="author" value="liquid-lockstep" />
  <string key="description" value="A duel through one neck and two thin pipes. The last team standing wins." />
  <string key="license" value="MIT" />
</lw6mapparam>
