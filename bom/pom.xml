<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <!-- Without a parent, so that importing it manages no version but Understudy's own. -->
  <groupId>dev.understudy</groupId>
  <artifactId>understudy-bom</artifactId>
  <version>1.0.0</version>
  <packaging>pom</packaging>
  <description>The versions of Understudy's libraries, for import.</description>

  <licenses>
    <license>
      <name>Apache-2.0</name>
      <url>https://www.apache.org/licenses/LICENSE-2.0</url>
    </license>
  </licenses>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>dev.understudy</groupId>
        <artifactId>understudy-core</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.understudy</groupId>
        <artifactId>understudy-transport</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.understudy</groupId>
        <artifactId>understudy-client</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.understudy</groupId>
        <artifactId>understudy-server</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.understudy</groupId>
        <artifactId>understudy-proxy</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.understudy</groupId>
        <artifactId>understudy-stubs</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.understudy</groupId>
        <artifactId>understudy-contracts</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.understudy</groupId>
        <artifactId>understudy-junit</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.understudy</groupId>
        <artifactId>understudy-browser</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.understudy</groupId>
        <artifactId>understudy-guice</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.understudy</groupId>
        <artifactId>understudy-redis</artifactId>
        <version>${project.version}</version>
      </dependency>
    </dependencies>
  </dependencyManagement>
</project>
