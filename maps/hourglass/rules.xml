<?xml version="1.0"?>
<lw6mapparam>
  <int key="moves-per-round" value="3" />
  <int key="respawn-team" value="0" />
  <int key="total-time" value="300" />
  <int key="single-army-size" value="45" />
  <int key="total-armies-size" value="70" />
  <int key="team-profile-red-aggressive" value="100" />
  <int key="team-profile-red-vulnerable" value="100" />
  <int key="team-profile-red-fast" value="100" />
  <int key="team-profile-blue-aggressive" value="100" />
  <int key="team-profile-blue-vulnerable" value="100" />
  <int key="team-profile-blue-fast" value="100" />
  <int key="start-red-x" value="16" />
  <int key="start-red-y" value="50" />
  <int key="start-blue-x" value="84" />
  <int key="start-blue-y" value="50" />
</lw6mapparam>
