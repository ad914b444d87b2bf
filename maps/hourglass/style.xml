<?xml version="1.0"?>
<lw6mapparam>
  <color key="team-color-red" value="#ff4d5a" />
  <color key="team-color-green" value="#3ddc7a" />
  <color key="team-color-blue" value="#3f8cff" />
  <color key="team-color-yellow" value="#ffd447" />
  <color key="team-color-cyan" value="#45e3e8" />
  <color key="team-color-magenta" value="#f05ce0" />
  <color key="team-color-orange" value="#ff9140" />
  <color key="team-color-lightblue" value="#a9d2ff" />
  <color key="team-color-purple" value="#a57bff" />
  <color key="team-color-pink" value="#ffa6c9" />
</lw6mapparam>
