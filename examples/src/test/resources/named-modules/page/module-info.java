module page {
  requires dev.understudy.browser;
}
