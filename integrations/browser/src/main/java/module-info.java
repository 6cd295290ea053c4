/** A Selenium browser as a JUnit fixture. */
module dev.understudy.browser {
  requires transitive dev.understudy.junit;
  requires transitive org.seleniumhq.selenium.api;
  requires static transitive org.junit.jupiter.api;
  requires org.htmlunit;
  requires org.seleniumhq.selenium.chrome_driver;
  requires org.seleniumhq.selenium.edge_driver;
  requires org.seleniumhq.selenium.firefox_driver;
  requires org.seleniumhq.selenium.safari_driver;
  requires org.seleniumhq.selenium.support;

  exports dev.understudy.browser;

  opens dev.understudy.browser to
      org.junit.platform.commons;
}
