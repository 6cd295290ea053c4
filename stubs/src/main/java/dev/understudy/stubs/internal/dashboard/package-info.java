/** The dashboard's files, and the data that only the dashboard reads. */
@NullMarked
package dev.understudy.stubs.internal.dashboard;

import org.jspecify.annotations.NullMarked;
