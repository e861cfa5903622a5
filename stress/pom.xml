<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.latchkey</groupId>
    <artifactId>latchkey-parent</artifactId>
    <version>1.2.0</version>
  </parent>

  <artifactId>latchkey-stress</artifactId>
  <name>Latchkey stress</name>
  <description>Model checks and jcstress tests.</description>

  <properties>
    <maven.install.skip>true</maven.install.skip>
    <maven.deploy.skip>true</maven.deploy.skip>
    <!-- Multiplies the schedules of each model check, and the time of each jcstress test. -->
    <stress.scale>1</stress.scale>
    <stress.timeout>20 m</stress.timeout>
    <soak.seconds>3</soak.seconds>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.latchkey</groupId>
      <artifactId>latchkey</artifactId>
    </dependency>
    <dependency>
      <groupId>org.openjdk.jcstress</groupId>
      <artifactId>jcstress-core</artifactId>
      <version>${jcstress.version}</version>
    </dependency>
    <dependency>
      <groupId>org.jetbrains.lincheck</groupId>
      <artifactId>lincheck</artifactId>
      <version>3.7</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>build-helper-maven-plugin</artifactId>
      </plugin>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <executions>
          <execution>
            <id>default-compile</id>
            <configuration>
              <annotationProcessorPaths combine.children="append">
                <path>
                  <groupId>org.openjdk.jcstress</groupId>
                  <artifactId>jcstress-core</artifactId>
                  <version>${jcstress.version}</version>
                </path>
              </annotationProcessorPaths>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <systemPropertyVariables>
            <latchkey.checks>false</latchkey.checks>
            <stress.scale>${stress.scale}</stress.scale>
            <soak.seconds>${soak.seconds}</soak.seconds>
            <!-- The soak and jcstress run for as long as a test may. -->
            <test.jvmLimitSeconds>3600</test.jvmLimitSeconds>
          </systemPropertyVariables>
          <properties>
            <configurationParameters>junit.jupiter.execution.timeout.default = ${stress.timeout}</configurationParameters>
          </properties>
        </configuration>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <id>long-stress</id>
      <properties>
        <stress.scale>5</stress.scale>
        <soak.seconds>600</soak.seconds>
        <stress.timeout>60 m</stress.timeout>
      </properties>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-surefire-plugin</artifactId>
            <executions>
              <execution>
                <id>models-that-spin</id>
                <goals>
                  <goal>test</goal>
                </goals>
                <configuration>
                  <includes>
                    <include>**/*ModelTest.java</include>
                  </includes>
                  <systemPropertyVariables>
                    <stress.scale>1</stress.scale>
                    <!-- Lets every scenario spin, as only a few otherwise do. -->
                    <stress.spinRounds>5</stress.spinRounds>
                  </systemPropertyVariables>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
