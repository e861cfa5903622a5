package dev.latchkey.agent.internal;

import java.nio.file.Path;

/** The packaged agent. */
final class AgentJar {
    static final Path AGENT = Path.of(System.getProperty("agent.jar"));

    private AgentJar() {}

    static String agent(String options) {
        return "-javaagent:" + AGENT + "=" + options;
    }
}
