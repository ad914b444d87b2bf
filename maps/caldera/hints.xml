<?xml version="1.0"?>
<lw6mapparam>
  <bool key="guess-moves-per-sec" value="false" />
</lw6mapparam>
