<?xml version="1.0"?>
<lw6mapparam>
  <string key="title" value="Atolls" />
  <string key="author" value="liquid-lockstep" />
  <string key="description" value="An open sea with no edge: leave by any side and come back by the other." />
  <string key="license" value="MIT" />
</lw6mapparam>
