package dev.understudy.http.internal.json;

import java.io.IOException;
import java.io.InputStream;
import java.util.HashMap;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.jspecify.annotations.Nullable;

/**
 * Loads Jackson 3 a second time, with the annotations that it needs. Jackson 2 and 3 share {@code
 * jackson-annotations}, so a BOM for Jackson 2 pins a version on which Jackson 3 cannot start, even
 * in a project that has no Jackson 2 to use instead.
 */
final class PrivateJacksonLoader extends ClassLoader {
  private final Map<String, byte[]> annotations = new HashMap<>();

  private PrivateJacksonLoader() throws IOException {
    super("understudy-jackson", PrivateJacksonLoader.class.getClassLoader());
    InputStream jar = PrivateJacksonLoader.class.getResourceAsStream("jackson-annotations.zip");
    if (jar == null) {
      throw new IOException("understudy-core has been repackaged without its resources");
    }
    try (ZipInputStream entries = new ZipInputStream(jar)) {
      for (ZipEntry entry; (entry = entries.getNextEntry()) != null; ) {
        annotations.put(entry.getName(), entries.readAllBytes());
      }
    }
    JsonBinding.class
        .getModule()
        .addExports(JsonBinding.class.getPackageName(), getUnnamedModule());
  }

  /** The private binding's class. In the standalone jar it is relocated, and needs no loader. */
  static Class<?> binding(String hostsName) throws IOException, ClassNotFoundException {
    return Jackson3Binding.class.getName().equals(hostsName)
        ? new PrivateJacksonLoader().loadClass(hostsName)
        : Jackson3Binding.class;
  }

  @Override
  protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
    synchronized (getClassLoadingLock(name)) {
      Class<?> loaded = findLoadedClass(name);
      if (loaded != null) {
        return loaded;
      }
      byte[] code = privateCode(name);
      return code == null
          ? super.loadClass(name, resolve)
          : defineClass(name, code, 0, code.length);
    }
  }

  private byte @Nullable [] privateCode(String name) throws ClassNotFoundException {
    String path = name.replace('.', '/') + ".class";
    if (!name.startsWith("tools.jackson.")
        && !name.startsWith(JsonBinding.class.getPackageName() + ".Jackson3")) {
      return annotations.get(path);
    }
    try (InputStream in = getParent().getResourceAsStream(path)) {
      return in == null ? null : in.readAllBytes();
    } catch (IOException e) {
      throw new ClassNotFoundException(name, e);
    }
  }
}
