package dev.understudy.cli;

import static java.util.Objects.requireNonNull;

import dev.understudy.http.internal.concurrent.Futures;
import org.jspecify.annotations.Nullable;
import org.slf4j.ILoggerFactory;
import org.slf4j.IMarkerFactory;
import org.slf4j.Marker;
import org.slf4j.event.Level;
import org.slf4j.helpers.BasicMarkerFactory;
import org.slf4j.helpers.LegacyAbstractLogger;
import org.slf4j.helpers.MessageFormatter;
import org.slf4j.helpers.NOPMDCAdapter;
import org.slf4j.spi.MDCAdapter;
import org.slf4j.spi.SLF4JServiceProvider;

/** Sends the libraries' warnings to the terminal, without ever blocking the thread that logs. */
public final class TerminalLog implements SLF4JServiceProvider {
  /** SLF4J makes its provider by name, so this is the only way to hand it anything. */
  private static volatile @Nullable Terminal terminal;

  private static volatile boolean verbose;
  private static volatile boolean omitCutAnswers;

  /** For SLF4J. */
  public TerminalLog() {}

  static void install(Terminal to) {
    terminal = to;
    System.setProperty("slf4j.provider", TerminalLog.class.getName());
    System.setProperty("slf4j.internal.verbosity", "WARN");
  }

  /** Also shows our own debug messages, and the stack trace of a warning. */
  static void beVerbose() {
    verbose = true;
  }

  /** Drops the warnings about cut answers, for when each call's own line reports them. */
  static void omitCutAnswers() {
    omitCutAnswers = true;
  }

  @Override
  public ILoggerFactory getLoggerFactory() {
    return TerminalLogger::new;
  }

  @Override
  public IMarkerFactory getMarkerFactory() {
    return new BasicMarkerFactory();
  }

  @Override
  public MDCAdapter getMDCAdapter() {
    return new NOPMDCAdapter();
  }

  @Override
  public String getRequestedApiVersion() {
    return "2.0.99";
  }

  @Override
  public void initialize() {}

  private static final class TerminalLogger extends LegacyAbstractLogger {
    private static final long serialVersionUID = 1;

    TerminalLogger(String name) {
      this.name = name;
    }

    @Override
    public boolean isTraceEnabled() {
      return false;
    }

    @Override
    public boolean isDebugEnabled() {
      return verbose && name.startsWith("dev.understudy");
    }

    @Override
    public boolean isInfoEnabled() {
      return isDebugEnabled();
    }

    @Override
    public boolean isWarnEnabled() {
      return !(omitCutAnswers && name.equals("dev.understudy.transport.cuts"));
    }

    @Override
    public boolean isErrorEnabled() {
      return true;
    }

    @Override
    protected String getFullyQualifiedCallerName() {
      return name;
    }

    @Override
    protected void handleNormalizedLoggingCall(
        Level level,
        @Nullable Marker marker,
        String pattern,
        Object @Nullable [] arguments,
        @Nullable Throwable cause) {
      Terminal to = requireNonNull(terminal);
      String text = MessageFormatter.basicArrayFormat(pattern, arguments);
      if (cause != null && (verbose || level == Level.ERROR)) {
        to.warn(text, cause);
      } else {
        to.warn(cause == null ? text : text + ": " + Futures.describe(cause));
      }
    }
  }
}
