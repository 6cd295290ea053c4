module kit {
  requires dev.understudy.junit;
  requires org.junit.jupiter.api;
  requires org.junit.platform.launcher;

  opens kit;
}
