package dev.latchkey.libraries;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.concurrent.atomic.LongAdder;

/**
 * Threads share one connection to a database in memory. They deposit and look up, and 1 step in 100 adds up all
 * accounts.
 */
final class H2Load implements Load {
    private static final int ACCOUNTS = 5_000;

    private final Connection connection = DriverManager.getConnection("jdbc:h2:mem:");
    private final LongAdder deposits = new LongAdder();

    H2Load() throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.execute("CREATE TABLE account (id INT PRIMARY KEY, balance BIGINT)"
                    + " AS SELECT x, 0 FROM SYSTEM_RANGE(1, " + ACCOUNTS + ")");
        }
    }

    @Override
    public Step stepOf(int caller) throws SQLException {
        PreparedStatement deposit =
                connection.prepareStatement("UPDATE account SET balance = balance + 1 WHERE id = ?");
        PreparedStatement lookUp = connection.prepareStatement("SELECT id FROM account WHERE id = ?");
        return random -> {
            int kind = random.nextInt(100);
            int account = 1 + random.nextInt(ACCOUNTS);
            if (kind == 0) {
                audit();
            } else if (kind < 50) {
                deposit(deposit, account);
            } else {
                lookUp(lookUp, account);
            }
        };
    }

    private void deposit(PreparedStatement statement, int account) throws SQLException {
        statement.setInt(1, account);
        Load.expect("The count of changed rows", statement.executeUpdate(), 1);
        deposits.increment();
    }

    private static void lookUp(PreparedStatement statement, int account) throws SQLException {
        statement.setInt(1, account);
        try (ResultSet rows = statement.executeQuery()) {
            Load.expect("The account that was found", rows.next() ? rows.getInt(1) : 0, account);
        }
    }

    private long audit() throws SQLException {
        try (Statement statement = connection.createStatement();
                ResultSet rows = statement.executeQuery("SELECT SUM(balance) FROM account")) {
            return rows.next() ? rows.getLong(1) : -1;
        }
    }

    @Override
    public void finish(long steps) throws SQLException {
        Load.expect("The sum of the balances", audit(), deposits.sum());
        connection.close();
    }
}
