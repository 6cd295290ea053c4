module shop {
  requires dev.understudy.client;

  exports shop;
}
