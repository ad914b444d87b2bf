<?xml version="1.0"?>
<lw6mapparam>
  <string key="title" value="Speedway" />
  <string key="author" value="liquid-lockstep" />
  <string key="description" value="A fast lane with one-way gates that run clockwise, round an infield open to all." />
  <string key="license" value="MIT" />
</lw6mapparam>
