<?xml version="1.0"?>
<lw6mapparam>
  <int key="moves-per-round" value="3" />
  <int key="start-red-x" value="12" />
  <int key="start-red-y" value="18" />
  <int key="start-green-x" value="88" />
  <int key="start-green-y" value="82" />
  <int key="start-blue-x" value="88" />
  <int key="start-blue-y" value="18" />
  <int key="start-yellow-x" value="12" />
  <int key="start-yellow-y" value="82" />
</lw6mapparam>
