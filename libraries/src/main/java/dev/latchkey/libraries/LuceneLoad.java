package dev.latchkey.libraries;

import java.io.IOException;
import java.util.List;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.StringField;
import org.apache.lucene.document.TextField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.SerialMergeScheduler;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.store.ByteBuffersDirectory;

/** Threads add and replace short documents through one writer, to an index in memory. They also do its merges. */
final class LuceneLoad implements Load {
    private static final int DOCUMENTS_EACH = 10_000;

    private final IndexWriter writer = new IndexWriter(
            new ByteBuffersDirectory(), new IndexWriterConfig().setMergeScheduler(new SerialMergeScheduler()));
    private final long[][] written = new long[THREADS][];

    LuceneLoad() throws IOException {}

    @Override
    public Step stepOf(int caller) {
        long[] count = new long[1];
        written[caller] = count;
        return random -> {
            String id = caller + "-" + count[0]++ % DOCUMENTS_EACH;
            writer.updateDocument(
                    new Term("id", id),
                    List.of(
                            new StringField("id", id, Field.Store.NO),
                            new TextField("text", "order of item " + random.nextInt(1_000), Field.Store.NO)));
        };
    }

    @Override
    public void finish(long steps) throws IOException {
        long expected = 0;
        for (long[] count : written) {
            expected += Math.min(count[0], DOCUMENTS_EACH);
        }
        try (DirectoryReader reader = DirectoryReader.open(writer)) {
            int found = new IndexSearcher(reader).count(new TermQuery(new Term("text", "order")));
            Load.expect("The count of documents", found, expected);
        }
        writer.rollback();
    }
}
