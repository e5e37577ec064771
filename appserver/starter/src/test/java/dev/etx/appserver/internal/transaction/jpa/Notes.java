package dev.etx.appserver.internal.transaction.jpa;

import org.springframework.data.jpa.repository.JpaRepository;

interface Notes extends JpaRepository<Note, String> {}
