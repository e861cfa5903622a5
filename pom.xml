<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <groupId>dev.latchkey</groupId>
  <artifactId>latchkey-parent</artifactId>
  <version>1.2.0</version>
  <packaging>pom</packaging>

  <name>Latchkey parent</name>
  <description>Locks that own their data, and the small primitives around them.</description>
  <inceptionYear>2026</inceptionYear>

  <licenses>
    <license>
      <name>Apache-2.0</name>
      <url>https://www.apache.org/licenses/LICENSE-2.0.txt</url>
    </license>
  </licenses>

  <developers>
    <developer>
      <id>contributors</id>
      <name>The Latchkey contributors</name>
    </developer>
  </developers>

  <modules>
    <module>core</module>
    <module>errorprone</module>
    <module>agent</module>
    <module>integrations/micrometer</module>
    <module>integrations/jackson2</module>
    <module>integrations/jackson3</module>
    <module>integrations/kotlin</module>
    <module>neighbours</module>
    <module>examples</module>
    <module>stress</module>
    <module>benchmarks</module>
    <module>libraries</module>
  </modules>

  <properties>
    <java.release>17</java.release>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <project.build.outputTimestamp>2026-12-20T00:00:00Z</project.build.outputTimestamp>

    <asm.version>9.11.1</asm.version>
    <!-- The last Error Prone that runs on JDK 17. -->
    <errorprone.version>2.42.0</errorprone.version>
    <coroutines.version>1.10.2</coroutines.version>
    <guava.version>33.8.0-jre</guava.version>
    <jackson2.version>2.23.0</jackson2.version>
    <jcstress.version>0.16</jcstress.version>
    <jmh.version>1.37</jmh.version>
    <picocli.version>4.7.7</picocli.version>

    <!-- A lambda in a constant is linked when its class starts, and not on a full stack or heap. -->
    <errorprone.options>-Xep:UnnecessaryLambda:OFF -XepDisableWarningsInGeneratedCode -XepExcludedPaths:.*/target/generated-.*</errorprone.options>
    <!-- Tests lock in one step and unlock in another, on purpose. -->
    <errorprone.testOptions>-Xep:LockNotBeforeTry:OFF</errorprone.testOptions>
    <errorprone.extra/>
    <argLine/>
    <maven.compiler.failOnWarning>true</maven.compiler.failOnWarning>
    <nullaway.jspecify>false</nullaway.jspecify>
    <!-- "exports" objects to annotations from modules that are only required statically. -->
    <xlint>-Xlint:all,-exports,-processing</xlint>
  </properties>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>dev.latchkey</groupId>
        <artifactId>latchkey</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>org.junit</groupId>
        <artifactId>junit-bom</artifactId>
        <version>5.14.5</version>
        <type>pom</type>
        <scope>import</scope>
      </dependency>
      <dependency>
        <groupId>org.openjdk.jol</groupId>
        <artifactId>jol-core</artifactId>
        <version>0.17</version>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <dependencies>
    <dependency>
      <groupId>org.jspecify</groupId>
      <artifactId>jspecify</artifactId>
      <version>1.0.1</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>com.google.errorprone</groupId>
      <artifactId>error_prone_annotations</artifactId>
      <version>${errorprone.version}</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.junit.jupiter</groupId>
      <artifactId>junit-jupiter</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.assertj</groupId>
      <artifactId>assertj-core</artifactId>
      <version>3.27.7</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <resources>
      <resource>
        <directory>src/main/resources</directory>
      </resource>
      <resource>
        <directory>${maven.multiModuleProjectDirectory}</directory>
        <includes>
          <include>LICENSE</include>
        </includes>
        <targetPath>META-INF</targetPath>
      </resource>
    </resources>

    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-clean-plugin</artifactId>
          <version>3.5.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-resources-plugin</artifactId>
          <version>3.5.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-jar-plugin</artifactId>
          <version>3.5.1</version>
          <configuration>
            <!-- Otherwise a second build would shade the shaded jar, and keep its stale classes. -->
            <forceCreation>true</forceCreation>
          </configuration>
        </plugin>
        <plugin>
          <!-- Writes the OSGi headers. A module that uses it sets bundle.name. -->
          <groupId>biz.aQute.bnd</groupId>
          <artifactId>bnd-maven-plugin</artifactId>
          <version>7.4.0</version>
          <configuration>
            <bnd><![CDATA[
              Bundle-SymbolicName: ${bundle.name}
              -exportcontents: !*.internal.*, dev.latchkey.*;-noimport:=true
              Import-Package: !org.jspecify.*, !com.google.errorprone.*, !org.jetbrains.annotations, \
                com.fasterxml.jackson.annotation.*;version="[2,3)";resolution:=optional, \
                jdk.jfr.*;resolution:=optional, kotlinx.coroutines.*;resolution:=optional, *
              -fixupmessages: "Unused Import-Package instructions"
              -noimportjava: true
              -noextraheaders: true
              -removeheaders: Private-Package, Bundle-Developers
            ]]></bnd>
          </configuration>
          <executions>
            <execution>
              <goals>
                <goal>bnd-process</goal>
              </goals>
            </execution>
          </executions>
        </plugin>
        <plugin>
          <!-- For the tests that start a JVM. -->
          <groupId>org.codehaus.mojo</groupId>
          <artifactId>build-helper-maven-plugin</artifactId>
          <version>3.6.2</version>
          <executions>
            <execution>
              <goals>
                <goal>add-test-source</goal>
              </goals>
              <configuration>
                <sources>
                  <source>${maven.multiModuleProjectDirectory}/test-support</source>
                </sources>
              </configuration>
            </execution>
          </executions>
        </plugin>
        <plugin>
          <artifactId>maven-install-plugin</artifactId>
          <version>3.2.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-shade-plugin</artifactId>
          <version>3.6.2</version>
          <configuration>
            <createDependencyReducedPom>false</createDependencyReducedPom>
            <filters>
              <filter>
                <artifact>*:*</artifact>
                <excludes>
                  <exclude>**/module-info.class</exclude>
                  <exclude>META-INF/MANIFEST.MF</exclude>
                  <!-- The shaded jar is never published. -->
                  <exclude>**/LICENSE*</exclude>
                  <exclude>**/NOTICE</exclude>
                  <exclude>THIRD-PARTY</exclude>
                </excludes>
              </filter>
            </filters>
          </configuration>
        </plugin>
        <plugin>
          <!-- For the tests that need the agent's jar. -->
          <artifactId>maven-failsafe-plugin</artifactId>
          <version>3.5.6</version>
          <configuration>
            <useModulePath>false</useModulePath>
            <classesDirectory>${project.build.outputDirectory}</classesDirectory>
            <statelessTestsetInfoReporter>
              <disable>true</disable>
            </statelessTestsetInfoReporter>
            <redirectTestOutputToFile>true</redirectTestOutputToFile>
            <systemPropertyVariables>
              <agent.jar>${maven.multiModuleProjectDirectory}/agent/target/latchkey-agent.jar</agent.jar>
            </systemPropertyVariables>
          </configuration>
          <executions>
            <execution>
              <goals>
                <goal>integration-test</goal>
                <goal>verify</goal>
              </goals>
            </execution>
          </executions>
        </plugin>
        <plugin>
          <artifactId>maven-source-plugin</artifactId>
          <version>3.4.0</version>
          <executions>
            <execution>
              <goals>
                <goal>jar-no-fork</goal>
              </goals>
            </execution>
          </executions>
        </plugin>
        <plugin>
          <artifactId>maven-javadoc-plugin</artifactId>
          <version>3.12.0</version>
          <configuration>
            <!-- "missing" would ask for a @param and a @return that repeat each summary. -->
            <doclint>all,-missing</doclint>
            <failOnWarnings>true</failOnWarnings>
            <bottom>Licensed under Apache-2.0.</bottom>
            <detectOfflineLinks>false</detectOfflineLinks>
            <notimestamp>true</notimestamp>
            <quiet>true</quiet>
          </configuration>
          <executions>
            <execution>
              <goals>
                <goal>jar</goal>
              </goals>
            </execution>
          </executions>
        </plugin>
      </plugins>
    </pluginManagement>

    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <version>3.16.0</version>
        <configuration>
          <release>${java.release}</release>
          <showWarnings>true</showWarnings>
          <compilerArgs>
            <arg>${xlint}</arg>
            <arg>-XDcompilePolicy=simple</arg>
            <arg>--should-stop=ifError=FLOW</arg>
          </compilerArgs>
          <annotationProcessorPaths>
            <path>
              <groupId>com.google.errorprone</groupId>
              <artifactId>error_prone_core</artifactId>
              <version>${errorprone.version}</version>
            </path>
            <path>
              <groupId>com.uber.nullaway</groupId>
              <artifactId>nullaway</artifactId>
              <version>0.14.4</version>
            </path>
          </annotationProcessorPaths>
        </configuration>
        <executions>
          <execution>
            <id>default-compile</id>
            <configuration>
              <compilerArgs combine.children="append">
                <arg>-Xplugin:ErrorProne ${errorprone.options} ${errorprone.extra} -Xep:NullAway:ERROR -XepOpt:NullAway:AnnotatedPackages=dev.latchkey -XepOpt:NullAway:JSpecifyMode=${nullaway.jspecify} -XepOpt:NullAway:CustomInitializerAnnotations=org.openjdk.jmh.annotations.Setup -XepOpt:NullAway:ExcludedFieldAnnotations=org.openjdk.jmh.annotations.Param</arg>
              </compilerArgs>
            </configuration>
          </execution>
          <execution>
            <id>default-testCompile</id>
            <configuration>
              <useModulePath>false</useModulePath>
              <compilerArgs combine.children="append">
                <arg>-Xplugin:ErrorProne ${errorprone.options} -Xep:NullAway:OFF ${errorprone.testOptions}</arg>
              </compilerArgs>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <version>3.5.6</version>
        <configuration>
          <useModulePath>false</useModulePath>
          <!-- A passing run prints its totals alone. The rest is in target/surefire-reports. -->
          <statelessTestsetInfoReporter>
            <disable>true</disable>
          </statelessTestsetInfoReporter>
          <redirectTestOutputToFile>true</redirectTestOutputToFile>
          <!-- JOL, Lincheck, Kryo and Mockito use Unsafe or attach an agent, which JDKs warn of. -->
          <argLine>${argLine} -XX:+EnableDynamicAgentLoading -Xshare:off -Dsun.misc.unsafe.memory.access=allow</argLine>
          <properties>
            <configurationParameters>
              junit.jupiter.execution.timeout.default = 180 s
              junit.jupiter.execution.timeout.thread.mode.default = SEPARATE_THREAD
            </configurationParameters>
          </properties>
        </configuration>
      </plugin>
      <plugin>
        <groupId>com.diffplug.spotless</groupId>
        <artifactId>spotless-maven-plugin</artifactId>
        <version>3.11.0</version>
        <configuration>
          <java>
            <includes>
              <include>src/*/java/**/*.java</include>
              <include>test-support/**/*.java</include>
            </includes>
            <palantirJavaFormat>
              <version>2.103.0</version>
            </palantirJavaFormat>
          </java>
        </configuration>
        <executions>
          <execution>
            <goals>
              <goal>check</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <!-- NullAway checks generic types only where javac reads type annotations from class files. -->
      <id>generic-nullness</id>
      <activation>
        <jdk>[22,)</jdk>
      </activation>
      <properties>
        <nullaway.jspecify>true</nullaway.jspecify>
      </properties>
    </profile>
  </profiles>
</project>
