package dev.etx.consensus.internal.transport;

import io.netty.channel.Channel;
import io.netty.handler.ssl.SslHandler;
import java.security.GeneralSecurityException;
import java.security.cert.Certificate;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLSession;

/** Mutual TLS under the handshake. */
final class PeerTls {
  private PeerTls() {}

  static SslHandler handler(SSLContext context, boolean dialler) {
    SSLEngine engine = context.createSSLEngine();
    engine.setUseClientMode(dialler);
    if (!dialler) {
      engine.setNeedClientAuth(true);
    }
    return new SslHandler(engine);
  }

  /**
   * The listener's certificate, which the handshake signs along. That ties the session to a holder
   * of the secret, so certificates need not list addresses, which change.
   */
  static byte[] binding(Channel channel) throws SSLException, GeneralSecurityException {
    SslHandler handler = channel.pipeline().get(SslHandler.class);
    if (handler == null) {
      return new byte[0];
    }
    SSLSession session = handler.engine().getSession();
    Certificate[] chain =
        handler.engine().getUseClientMode()
            ? session.getPeerCertificates()
            : session.getLocalCertificates();
    return chain[0].getEncoded();
  }
}
