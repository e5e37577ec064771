package dev.etx.client.internal.http;

import org.jspecify.annotations.Nullable;

/**
 * What came of one send.
 *
 * @param summary for error messages, so it holds no header and no body
 */
public record SendReport(String summary, @Nullable Answer answer, @Nullable Throwable cause) {}
