package dev.understudy.junit.internal;

import java.lang.annotation.Annotation;
import java.util.Optional;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterResolver;
import org.junit.platform.commons.support.ReflectionSupport;

/** A stateless extension that starts a server and injects it. */
public interface ServerExtension extends BeforeAllCallback, BeforeEachCallback, ParameterResolver {
  /** The extension that this annotation registers, whose class need not be public. */
  static ServerExtension of(Class<? extends Annotation> annotation) {
    return (ServerExtension)
        ReflectionSupport.newInstance(annotation.getAnnotation(ExtendWith.class).value()[0]);
  }

  /** The URL of this context's server, which is started if need be; empty if it has none. */
  Optional<String> url(ExtensionContext context);

  @Override
  default void beforeEach(ExtensionContext context) throws Exception {
    beforeAll(context);
  }

  @Override
  default ExtensionContextScope getTestInstantiationExtensionContextScope(ExtensionContext root) {
    return ExtensionContextScope.TEST_METHOD;
  }
}
