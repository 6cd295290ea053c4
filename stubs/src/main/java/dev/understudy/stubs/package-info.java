/** Stubs in the WireMock format, a server for them, and the means to record and verify calls. */
@NullMarked
package dev.understudy.stubs;

import org.jspecify.annotations.NullMarked;
