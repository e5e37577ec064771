package dev.etx.appserver.internal.production;

import dev.etx.ExactlyOnce;
import dev.etx.appserver.internal.boot.fixture.Application;
import dev.etx.testbed.internal.process.Workspace;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestHeader;
import org.springframework.web.bind.annotation.RestController;

/** An application on Tomcat, with one handler that does whatever a test has offered it. */
@RestController
@EnableAutoConfiguration(
    excludeName = {
      "org.springframework.boot.hibernate.autoconfigure.HibernateJpaAutoConfiguration",
      "org.springframework.boot.data.jpa.autoconfigure.DataJpaRepositoriesAutoConfiguration",
      "org.springframework.boot.flyway.autoconfigure.FlywayAutoConfiguration",
      "org.springframework.boot.security.autoconfigure.UserDetailsServiceAutoConfiguration",
      "org.springframework.boot.security.autoconfigure.web.servlet.ServletWebSecurityAutoConfiguration"
    })
class WebApplication {
  static final String WORK = "Test-Work";

  private final Map<String, Runnable> offered = new ConcurrentHashMap<>();

  static Application start(Application.Builder server) {
    return server
        .with("spring.main.web-application-type", "servlet")
        .with("server.address", Workspace.HOST)
        .with("server.port", 0)
        .with("server.shutdown", "immediate")
        .start(WebApplication.class);
  }

  /** Returns the value of {@link #WORK} that asks for this work. */
  String offer(Runnable work) {
    String id = UUID.randomUUID().toString();
    offered.put(id, work);
    return id;
  }

  @ExactlyOnce
  @PostMapping("/work")
  public void work(@RequestHeader(WORK) String id) {
    offered.get(id).run();
  }
}
