<?xml version="1.0"?>
<lw6mapparam>
  <int key="moves-per-round" value="3" />
  <int key="single-army-size" value="28" />
  <int key="fighter-attack" value="300" />
  <int key="team-profile-red-aggressive" value="100" />
  <int key="team-profile-red-vulnerable" value="100" />
  <int key="team-profile-red-fast" value="100" />
  <int key="team-profile-green-aggressive" value="100" />
  <int key="team-profile-green-vulnerable" value="100" />
  <int key="team-profile-green-fast" value="100" />
  <int key="team-profile-blue-aggressive" value="100" />
  <int key="team-profile-blue-vulnerable" value="100" />
  <int key="team-profile-blue-fast" value="100" />
  <int key="team-profile-yellow-aggressive" value="100" />
  <int key="team-profile-yellow-vulnerable" value="100" />
  <int key="team-profile-yellow-fast" value="100" />
  <int key="start-red-x" value="13" />
  <int key="start-red-y" value="17" />
  <int key="start-green-x" value="87" />
  <int key="start-green-y" value="83" />
  <int key="start-blue-x" value="87" />
  <int key="start-blue-y" value="17" />
  <int key="start-yellow-x" value="13" />
  <int key="start-yellow-y" value="83" />
</lw6mapparam>
