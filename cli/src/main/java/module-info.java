/** The understudy command. It exports nothing: its flags are its interface. */
module dev.understudy.cli {
  requires dev.understudy.client;
  requires dev.understudy.contracts;
  requires dev.understudy.proxy;
  requires dev.understudy.server;
  requires dev.understudy.stubs;
  requires dev.understudy.transport;
  requires info.picocli;
  requires org.slf4j;

  opens dev.understudy.cli to
      info.picocli,
      org.slf4j;
}
