<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.understudy</groupId>
    <artifactId>understudy-parent</artifactId>
    <version>1.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>understudy-play</artifactId>
  <description>Play's WSClient on any handler, and Play applications under the test fixtures.</description>

  <!-- The user's project provides the framework, and Understudy in either of its forms. -->
  <dependencies>
    <dependency>
      <groupId>dev.understudy</groupId>
      <artifactId>understudy-server</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.playframework</groupId>
      <artifactId>play-guice_2.13</artifactId>
      <version>${play.version}</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.playframework</groupId>
      <artifactId>play-ahc-ws_2.13</artifactId>
      <version>${play.version}</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>dev.understudy</groupId>
      <artifactId>understudy-test-support</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.understudy</groupId>
      <artifactId>understudy-junit</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.understudy</groupId>
      <artifactId>understudy-browser</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.junit.platform</groupId>
      <artifactId>junit-platform-testkit</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.playframework</groupId>
      <artifactId>play-java_2.13</artifactId>
      <version>${play.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.playframework</groupId>
      <artifactId>play-filters-helpers_2.13</artifactId>
      <version>${play.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-javadoc-plugin</artifactId>
          <configuration>
            <!-- No module name can be derived from a jar such as play-guice_2.13. -->
            <legacyMode>true</legacyMode>
          </configuration>
        </plugin>
      </plugins>
    </pluginManagement>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <archive>
            <manifestEntries>
              <Automatic-Module-Name>dev.understudy.play</Automatic-Module-Name>
            </manifestEntries>
          </archive>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
