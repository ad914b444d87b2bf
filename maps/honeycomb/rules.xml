<?xml version="1.0"?>
<lw6mapparam>
  <int key="moves-per-round" value="3" />
  <int key="glue-power" value="5" />
  <int key="start-red-x" value="13" />
  <int key="start-red-y" value="50" />
  <int key="start-green-x" value="87" />
  <int key="start-green-y" value="50" />
  <int key="start-blue-x" value="69" />
  <int key="start-blue-y" value="15" />
  <int key="start-yellow-x" value="31" />
  <int key="start-yellow-y" value="85" />
  <int key="start-cyan-x" value="31" />
  <int key="start-cyan-y" value="15" />
  <int key="start-magenta-x" value="69" />
  <int key="start-magenta-y" value="85" />
</lw6mapparam>
