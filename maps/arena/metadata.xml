<?xml version="1.0"?>
<lw6mapparam>
  <string key="title" value="Arena" />
  <string key="author" value="liquid-lockstep" />
  <string key="description" value="Four gates, a colonnade and a ring to fight over. The map to start with." />
  <string key="license" value="MIT" />
</lw6mapparam>
