package dev.understudy.transport.server;

import dev.understudy.http.Handler;
import dev.understudy.http.Limits;
import dev.understudy.transport.ServerSettings;

/** What the requests on one connection go to, and under which scheme. */
record ConnectionContext(ServerSettings settings, Handler handler, String scheme) {
  Limits limits() {
    return settings.limits();
  }
}
