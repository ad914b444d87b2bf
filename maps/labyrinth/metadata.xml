<?xml version="1.0"?>
<lw6mapparam>
  <string key="title" value="Labyrinth" />
  <string key="author" value="liquid-lockstep" />
  <string key="description" value="Hedges in rings round a fountain. Every gate is a place to hold." />
  <string key="license" value="MIT" />
</lw6mapparam>
