<?xml version="1.0"?>
<lw6mapparam>
  <string key="player1-color" value="red" />
  <int key="nb-bots" value="3" />
  <string key="bot1-ai" value="random" />
  <string key="bot1-color" value="green" />
  <string key="bot2-ai" value="idiot" />
  <string key="bot2-color" value="blue" />
  <string key="bot3-ai" value="random" />
  <string key="bot3-color" value="yellow" />
</lw6mapparam>
