package dev.understudy.junit.internal;

import java.lang.annotation.Annotation;
import java.util.Optional;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.platform.commons.support.ReflectionSupport;

/** A stateless extension that runs a server, as other modules' extensions see it. */
public interface ServerExtension {
  /** The extension that this annotation registers, whose class need not be public. */
  static ServerExtension of(Class<? extends Annotation> annotation) {
    return (ServerExtension)
        ReflectionSupport.newInstance(annotation.getAnnotation(ExtendWith.class).value()[0]);
  }

  /** The URL of this context's server, which is started if need be; empty if it has none. */
  Optional<String> url(ExtensionContext context);
}
