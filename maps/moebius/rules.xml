<?xml version="1.0"?>
<lw6mapparam>
  <int key="moves-per-round" value="3" />
  <int key="x-polarity" value="-1" />
  <int key="start-red-x" value="25" />
  <int key="start-red-y" value="22" />
  <int key="start-green-x" value="75" />
  <int key="start-green-y" value="78" />
  <int key="start-blue-x" value="75" />
  <int key="start-blue-y" value="22" />
  <int key="start-yellow-x" value="25" />
  <int key="start-yellow-y" value="78" />
</lw6mapparam>
