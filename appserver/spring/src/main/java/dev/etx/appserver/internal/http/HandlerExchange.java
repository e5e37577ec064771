package dev.etx.appserver.internal.http;

import dev.etx.appserver.internal.http.caller.RequestCaller;
import dev.etx.appserver.internal.http.request.BufferedRequestBody;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.springframework.web.method.HandlerMethod;

/** One HTTP request to an {@code @ExactlyOnce} handler, with its real response. */
record HandlerExchange(
    HttpServletRequest request,
    HttpServletResponse response,
    HandlerMethod handler,
    RequestCaller caller,
    BufferedRequestBody body) {}
