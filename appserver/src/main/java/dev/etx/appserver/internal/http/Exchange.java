package dev.etx.appserver.internal.http;

import dev.etx.appserver.internal.http.caller.Caller;
import dev.etx.appserver.internal.http.request.Body;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.springframework.web.method.HandlerMethod;

/** One HTTP request to an {@code @ExactlyOnce} handler, with its real response. */
record Exchange(
    HttpServletRequest request,
    HttpServletResponse response,
    HandlerMethod handler,
    Caller caller,
    Body body) {}
