<?xml version="1.0"?>
<lw6mapparam>
  <string key="title" value="Underpass" />
  <string key="author" value="liquid-lockstep" />
  <string key="description" value="Four squares joined by bridges, and tunnels that cross beneath them. Three layers." />
  <string key="license" value="MIT" />
</lw6mapparam>
