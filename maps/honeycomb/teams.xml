<?xml version="1.0"?>
<lw6mapparam>
  <string key="player1-color" value="red" />
  <int key="nb-bots" value="5" />
  <string key="bot1-ai" value="follow" />
  <string key="bot1-color" value="green" />
  <string key="bot2-ai" value="idiot" />
  <string key="bot2-color" value="blue" />
  <string key="bot3-ai" value="follow" />
  <string key="bot3-color" value="yellow" />
  <string key="bot4-ai" value="idiot" />
  <string key="bot4-color" value="cyan" />
  <string key="bot5-ai" value="follow" />
  <string key="bot5-color" value="magenta" />
</lw6mapparam>
