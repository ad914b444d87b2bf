<?xml version="1.0"?>
<lw6mapparam>
  <int key="moves-per-round" value="3" />
  <int key="start-red-x" value="10" />
  <int key="start-red-y" value="10" />
  <int key="start-green-x" value="90" />
  <int key="start-green-y" value="90" />
  <int key="start-blue-x" value="90" />
  <int key="start-blue-y" value="10" />
  <int key="start-yellow-x" value="10" />
  <int key="start-yellow-y" value="90" />
</lw6mapparam>
