<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>shop</groupId>
    <artifactId>hosts</artifactId>
    <version>1</version>
  </parent>

  <!-- Jackson 2.14 with its Scala module. -->
  <artifactId>play</artifactId>

  <dependencies>
    <dependency>
      <groupId>org.playframework</groupId>
      <artifactId>play-java_2.13</artifactId>
      <version>3.0.10</version>
    </dependency>
    <dependency>
      <groupId>org.playframework</groupId>
      <artifactId>play-guice_2.13</artifactId>
      <version>3.0.10</version>
    </dependency>
    <dependency>
      <groupId>org.playframework</groupId>
      <artifactId>play-ahc-ws_2.13</artifactId>
      <version>3.0.10</version>
    </dependency>
    <dependency>
      <groupId>org.junit.jupiter</groupId>
      <artifactId>junit-jupiter</artifactId>
      <version>5.13.4</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.understudy</groupId>
      <artifactId>${understudy.artifact}</artifactId>
      <version>${understudy.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.understudy</groupId>
      <artifactId>understudy-play</artifactId>
      <version>${understudy.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
