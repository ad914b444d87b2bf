<?xml version="1.0"?>
<lw6mapparam>
  <int key="moves-per-round" value="3" />
  <int key="start-red-x" value="24" />
  <int key="start-red-y" value="15" />
  <int key="start-green-x" value="76" />
  <int key="start-green-y" value="85" />
  <int key="start-blue-x" value="76" />
  <int key="start-blue-y" value="15" />
  <int key="start-yellow-x" value="24" />
  <int key="start-yellow-y" value="85" />
</lw6mapparam>
