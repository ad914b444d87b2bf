<?xml version="1.0"?>
<lw6mapparam>
  <string key="title" value="Caldera" />
  <string key="author" value="liquid-lockstep" />
  <string key="description" value="Lava burns and springs heal. The best spring lies inside the ring of fire." />
  <string key="license" value="MIT" />
</lw6mapparam>
