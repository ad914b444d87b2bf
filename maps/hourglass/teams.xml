<?xml version="1.0"?>
<lw6mapparam>
  <string key="player1-color" value="red" />
  <int key="nb-bots" value="1" />
  <string key="bot1-ai" value="follow" />
  <string key="bot1-color" value="blue" />
</lw6mapparam>
