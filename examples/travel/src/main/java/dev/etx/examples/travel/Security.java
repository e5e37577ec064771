package dev.etx.examples.travel;

import java.util.Map;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.method.configuration.EnableMethodSecurity;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.http.SessionCreationPolicy;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.core.userdetails.UserDetailsService;
import org.springframework.security.provisioning.InMemoryUserDetailsManager;
import org.springframework.security.web.SecurityFilterChain;

/** Travellers sign in with each request, so that any server can take a retry. */
@Configuration(proxyBeanMethods = false)
@EnableMethodSecurity
@EnableConfigurationProperties(Security.Travellers.class)
class Security {
  /** Each traveller's password, in Spring Security's storage format. */
  @ConfigurationProperties("travel")
  record Travellers(@DefaultValue Map<String, String> passwords) {
    Travellers {
      if (passwords.isEmpty()) {
        throw new IllegalArgumentException(
            "nobody could sign in: set travel.passwords.NAME={bcrypt}HASH");
      }
    }
  }

  @Bean
  UserDetailsService users(Travellers travellers) {
    var users = new InMemoryUserDetailsManager();
    travellers
        .passwords()
        .forEach(
            (name, password) ->
                users.createUser(
                    User.withUsername(name).password(password).roles("TRAVELLER").build()));
    return users;
  }

  /** There is no CSRF token, because the clients are programs and hold no session. */
  @Bean
  SecurityFilterChain filters(HttpSecurity http) {
    return http.httpBasic(Customizer.withDefaults())
        .csrf(csrf -> csrf.disable())
        .sessionManagement(
            sessions -> sessions.sessionCreationPolicy(SessionCreationPolicy.STATELESS))
        .authorizeHttpRequests(
            routes ->
                routes
                    .requestMatchers("/actuator/health/**", "/error")
                    .permitAll()
                    .anyRequest()
                    .hasRole("TRAVELLER"))
        .build();
  }
}
