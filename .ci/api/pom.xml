<?xml version="1.0" encoding="UTF-8"?>
<!-- Compares the jars in -Dold and -Dnew, for check-api. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>dev.latchkey</groupId>
  <artifactId>latchkey-api-check</artifactId>
  <version>1</version>
  <packaging>pom</packaging>

  <build>
    <defaultGoal>japicmp:cmp</defaultGoal>
    <directory>${scratch}/japicmp</directory>
    <plugins>
      <plugin>
        <groupId>com.github.siom79.japicmp</groupId>
        <artifactId>japicmp-maven-plugin</artifactId>
        <version>0.27.0</version>
        <configuration>
          <oldVersion>
            <file>
              <path>${old}</path>
            </file>
          </oldVersion>
          <newVersion>
            <file>
              <path>${new}</path>
            </file>
          </newVersion>
          <parameter>
            <skipPomModules>false</skipPomModules>
            <excludes>
              <exclude>dev.latchkey.internal</exclude>
            </excludes>
            <ignoreMissingClassesByRegularExpressions>
              <regex>(com\.fasterxml|com\.google|com\.sun|dev\.latchkey\.(function|internal)|io\.micrometer|kotlin|tools\.jackson)\..*</regex>
            </ignoreMissingClassesByRegularExpressions>
            <!-- It counts even a hidden superclass. Lost methods still fail, and ArchitectureTest keeps the public bases. -->
            <overrideCompatibilityChangeParameters>
              <overrideCompatibilityChangeParameter>
                <compatibilityChange>SUPERCLASS_REMOVED</compatibilityChange>
                <binaryCompatible>true</binaryCompatible>
                <sourceCompatible>true</sourceCompatible>
                <semanticVersionLevel>PATCH</semanticVersionLevel>
              </overrideCompatibilityChangeParameter>
            </overrideCompatibilityChangeParameters>
            <breakBuildOnBinaryIncompatibleModifications>true</breakBuildOnBinaryIncompatibleModifications>
            <breakBuildOnSourceIncompatibleModifications>true</breakBuildOnSourceIncompatibleModifications>
          </parameter>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
