<?xml version="1.0"?>
<lw6mapparam>
  <string key="title" value="Moebius" />
  <string key="author" value="liquid-lockstep" />
  <string key="description" value="A ribbon with a twist: leave at the top right and come back at the bottom left." />
  <string key="license" value="MIT" />
</lw6mapparam>
