<?xml version="1.0"?>
<lw6mapparam>
  <int key="moves-per-round" value="3" />
  <int key="single-army-size" value="33" />
  <int key="total-armies-size" value="66" />
  <int key="start-red-x" value="13" />
  <int key="start-red-y" value="17" />
  <int key="start-green-x" value="87" />
  <int key="start-green-y" value="83" />
  <int key="start-blue-x" value="87" />
  <int key="start-blue-y" value="17" />
  <int key="start-yellow-x" value="13" />
  <int key="start-yellow-y" value="83" />
</lw6mapparam>
