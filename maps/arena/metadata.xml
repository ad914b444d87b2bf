<?xml version="1.0"?>
<lw6mapparam>
  <string key="title" value="Arena" />
</lw6mapparam>
