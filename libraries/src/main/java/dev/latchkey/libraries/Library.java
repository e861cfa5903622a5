package dev.latchkey.libraries;

/** The libraries that have a load. */
enum Library {
    H2("H2", "org.h2"),
    POOL("commons-pool2", "org.apache.commons.pool2"),
    CAFFEINE("Caffeine", "com.github.benmanes.caffeine"),
    LOGBACK("logback", "ch.qos.logback"),
    LUCENE("Lucene", "org.apache.lucene"),
    JETTY("Jetty", "org.eclipse.jetty"),
    GUAVA("Guava", "com.google.common");

    final String title;

    /** What the agent is to include. */
    final String packageName;

    Library(String title, String packageName) {
        this.title = title;
        this.packageName = packageName;
    }

    Load open() throws Exception {
        return switch (this) {
            case H2 -> new H2Load();
            case POOL -> new PoolLoad();
            case CAFFEINE -> new CaffeineLoad();
            case LOGBACK -> new LogbackLoad();
            case LUCENE -> new LuceneLoad();
            case JETTY -> new JettyLoad();
            case GUAVA -> new GuavaLoad();
        };
    }
}
