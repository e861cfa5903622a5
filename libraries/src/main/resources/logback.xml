<!-- Without this, Jetty logs each task. -->
<configuration>
  <root level="OFF"/>
</configuration>
