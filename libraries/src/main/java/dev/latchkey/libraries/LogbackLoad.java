package dev.latchkey.libraries;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.encoder.PatternLayoutEncoder;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.util.LogbackMDCAdapter;
import ch.qos.logback.core.OutputStreamAppender;
import java.io.OutputStream;

/** Threads log to one appender. Its stream counts the lines, with no lock of its own. */
final class LogbackLoad implements Load {
    private final LoggerContext context = new LoggerContext();
    private final Logger logger = context.getLogger("orders");
    private long lines;

    LogbackLoad() {
        context.setMDCAdapter(new LogbackMDCAdapter());
        PatternLayoutEncoder encoder = new PatternLayoutEncoder();
        encoder.setContext(context);
        encoder.setPattern("%d %-5level [%thread] %logger: %msg%n");
        encoder.start();
        OutputStreamAppender<ILoggingEvent> appender = new OutputStreamAppender<>();
        appender.setContext(context);
        appender.setEncoder(encoder);
        appender.setOutputStream(new LineCounter());
        appender.start();
        logger.addAppender(appender);
    }

    @Override
    public Step stepOf(int caller) {
        return random -> logger.info("Order {} was taken at desk {}", random.nextInt(1_000_000), caller);
    }

    @Override
    public void finish(long steps) {
        context.stop();
        Load.expect("The count of lines", lines, steps);
    }

    private final class LineCounter extends OutputStream {
        @Override
        public void write(int character) {
            if (character == '\n') {
                lines++;
            }
        }

        @Override
        public void write(byte[] bytes, int from, int length) {
            for (int i = from; i < from + length; i++) {
                write(bytes[i]);
            }
        }
    }
}
