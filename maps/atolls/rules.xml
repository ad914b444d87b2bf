<?xml version="1.0"?>
<lw6mapparam>
  <int key="moves-per-round" value="3" />
  <int key="x-polarity" value="1" />
  <int key="y-polarity" value="1" />
  <int key="start-red-x" value="20" />
  <int key="start-red-y" value="17" />
  <int key="start-green-x" value="80" />
  <int key="start-green-y" value="83" />
  <int key="start-blue-x" value="85" />
  <int key="start-blue-y" value="22" />
  <int key="start-yellow-x" value="15" />
  <int key="start-yellow-y" value="78" />
</lw6mapparam>
