/** The root folder: stub files, body files, and noticing when they change. */
@NullMarked
package dev.understudy.stubs.internal.files;

import org.jspecify.annotations.NullMarked;
