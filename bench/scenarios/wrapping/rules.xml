<?xml version="1.0"?>
<lw6mapparam>
  <int key="use-team-profiles" value="0" />
  <int key="x-polarity" value="1" />
  <int key="y-polarity" value="1" />
</lw6mapparam>
