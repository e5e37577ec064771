package dev.etx.examples.travel;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;

/** Starts one of the agency's servers. */
@SpringBootApplication(proxyBeanMethods = false)
public class TravelApplication {
  public static void main(String[] args) {
    SpringApplication.run(TravelApplication.class, args);
  }
}
