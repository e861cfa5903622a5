package dev.latchkey.agent.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OptionsTest {
    @ParameterizedTest
    @CsvSource({
        "com.acme.Ledger, true",
        "com.acme.deep.Ledger$1, true",
        "org.h2.Driver, true",
        "Main$Inner, true",
        "com.acme.oldest.Ledger, true",
        "com.acme.CacheKey, true",
        "com.acmeplus.Ledger, false",
        "com.Ledger, false",
        "Mainframe, false",
        "com.acme.old.Ledger, false",
        "com.acme.old.kept.Ledger, false",
        "com.acme.Cache, false",
        "com.acme.Cache$Entry, false"
    })
    void namesMatchByWholeSegmentsAndExcludeWins(String className, boolean included) {
        Options options = Options.parse(
                "exclude=com.acme.old:com.acme.Cache,include=com.acme:org.h2,include=Main:com.acme.old.kept");
        assertThat(options.includes(className)).isEqualTo(included);
    }

    @Test
    void eachProcessMayHaveItsOwnReport() {
        assertThat(Options.parse("include=a,report=r-%p.html").report())
                .hasFileName("r-" + ProcessHandle.current().pid() + ".html");
    }

    @Test
    void reportIsOptionalAndTakenAsItStands() {
        assertThat(Options.parse("include=a").report()).isNull();
        assertThat(Options.parse("report=a b=c.html,include=a").report()).isEqualTo(Path.of("a b=c.html"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
                    ''                          | include is missing
                    exclude=a,report=r          | include is missing
                    include                     | include has ""
                    include=a:                  | include has ""
                    include=a.*                 | include has "a.*"
                    include=a.                  | include has "a."
                    include=a,exclude=a/b       | exclude has "a/b"
                    include=a,org.h2            | unknown option "org.h2"
                    include=a,                  | unknown option ""
                    Include=a                   | unknown option "Include=a"
                    include=a,report=           | report names no file
                    include=a,report=r,report=s | report is given twice
                    """)
    void refusalNamesTheCauseAndTheForms(String text, String cause) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Options.parse(text))
                .withMessageStartingWith(cause)
                .withMessageContainingAll("include=NAME", "exclude=NAME", "report=FILE");
    }
}
