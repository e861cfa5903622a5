<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.latchkey</groupId>
    <artifactId>latchkey-parent</artifactId>
    <version>1.2.0</version>
  </parent>

  <artifactId>latchkey-agent</artifactId>
  <name>Latchkey agent</name>
  <description>Runs a program on Latchkey's locks without changing it, and shows which code makes the others wait.</description>

  <!-- All are optional, since the jar has its own copies. -->
  <dependencies>
    <dependency>
      <groupId>dev.latchkey</groupId>
      <artifactId>latchkey</artifactId>
      <optional>true</optional>
    </dependency>
    <dependency>
      <groupId>org.ow2.asm</groupId>
      <artifactId>asm-commons</artifactId>
      <version>${asm.version}</version>
      <optional>true</optional>
    </dependency>
    <dependency>
      <groupId>tools.profiler</groupId>
      <artifactId>jfr-converter</artifactId>
      <version>4.5</version>
      <optional>true</optional>
    </dependency>
  </dependencies>

  <build>
    <finalName>latchkey-agent</finalName>
    <plugins>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>build-helper-maven-plugin</artifactId>
      </plugin>
      <plugin>
        <artifactId>maven-source-plugin</artifactId>
      </plugin>
      <plugin>
        <artifactId>maven-shade-plugin</artifactId>
        <executions>
          <execution>
            <goals>
              <goal>shade</goal>
            </goals>
            <configuration>
              <minimizeJar>true</minimizeJar>
              <filters combine.self="override">
                <filter>
                  <artifact>*:*</artifact>
                  <excludes>
                    <exclude>**/module-info.class</exclude>
                    <exclude>META-INF/MANIFEST.MF</exclude>
                    <exclude>META-INF/maven/**</exclude>
                    <exclude>META-INF/native-image/**</exclude>
                    <exclude>META-INF/proguard/**</exclude>
                    <exclude>heatmap.html</exclude>
                    <exclude>tree.html</exclude>
                  </excludes>
                </filter>
                <filter>
                  <artifact>dev.latchkey:latchkey</artifact>
                  <excludes>
                    <exclude>META-INF/LICENSE</exclude>
                  </excludes>
                </filter>
              </filters>
              <relocations>
                <!-- The library leaves its own frames out of a stack by this prefix, which then covers the agent's too. -->
                <relocation>
                  <pattern>dev.latchkey</pattern>
                  <shadedPattern>dev.latchkey.agent</shadedPattern>
                  <excludes>
                    <exclude>dev.latchkey.agent.**</exclude>
                    <!-- The names of flight recorder events and of loggers. -->
                    <exclude>dev.latchkey.ContendedHold</exclude>
                    <exclude>dev.latchkey.LockWait</exclude>
                    <exclude>dev.latchkey.ValueWait</exclude>
                    <exclude>dev.latchkey.lockOrder</exclude>
                    <exclude>dev.latchkey.slowWait</exclude>
                    <exclude>dev.latchkey.waits</exclude>
                  </excludes>
                </relocation>
                <relocation>
                  <pattern>org.objectweb.asm</pattern>
                  <shadedPattern>dev.latchkey.agent.internal.asm</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>one.convert</pattern>
                  <shadedPattern>dev.latchkey.agent.internal.flame</shadedPattern>
                </relocation>
                <relocation>
                  <rawString>true</rawString>
                  <pattern>^(/?)flame\.html$</pattern>
                  <shadedPattern>$1dev/latchkey/agent/internal/flame/flame.html</shadedPattern>
                </relocation>
              </relocations>
              <transformers>
                <transformer implementation="org.apache.maven.plugins.shade.resource.ManifestResourceTransformer">
                  <manifestEntries>
                    <Premain-Class>dev.latchkey.agent.internal.Premain</Premain-Class>
                  </manifestEntries>
                </transformer>
              </transformers>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
      </plugin>
    </plugins>
  </build>
</project>
