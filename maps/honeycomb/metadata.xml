<?xml version="1.0"?>
<lw6mapparam>
  <string key="title" value="Honeycomb" />
  <string key="author" value="liquid-lockstep" />
  <string key="description" value="Six swarms in nineteen cells of wax. Honey holds back whoever wades in." />
  <string key="license" value="MIT" />
</lw6mapparam>
