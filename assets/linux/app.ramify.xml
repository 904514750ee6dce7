<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-ramify">
    <comment>Ramify project</comment>
    <sub-class-of type="application/json"/>
    <icon name="app.ramify"/>
    <glob pattern="*.ramify"/>
  </mime-type>
</mime-info>
