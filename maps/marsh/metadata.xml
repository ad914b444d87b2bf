<?xml version="1.0"?>
<lw6mapparam>
  <string key="title" value="Marsh" />
  <string key="author" value="liquid-lockstep" />
  <string key="description" value="The boardwalks are narrow and the mud is slow. Choose." />
  <string key="license" value="MIT" />
</lw6mapparam>
