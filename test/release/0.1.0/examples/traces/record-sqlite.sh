#!/bin/sh
# Records sqlite-orders.csv: the reads, writes and syncs that SQLite makes while it serves a small
# shop's lookups and orders. Needs sqlite3 and strace. Usage: sh record-sqlite.sh > sqlite-orders.csv
set -eu
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

sqlite3 shop.db >/dev/null <<'SQL'
PRAGMA journal_mode = WAL;
CREATE TABLE customer (id INTEGER PRIMARY KEY, profile TEXT);
CREATE TABLE purchase (id INTEGER PRIMARY KEY, customer INTEGER, note TEXT);
INSERT INTO customer SELECT value, hex(randomblob(150)) FROM generate_series(1, 20000);
INSERT INTO purchase SELECT value, 1 + value * 7919 % 20000, hex(randomblob(50)) FROM generate_series(1, 40000);
CREATE INDEX by_customer ON purchase (customer);
SQL

# A few customers are much busier than the rest, and one visit in eight ends in an order.
awk 'BEGIN {
  srand(1)
  print "PRAGMA cache_size = 16; PRAGMA wal_autocheckpoint = 100;"
  for (visit = 0; visit < 1200; visit++) {
    id = 1 + int(20000 * rand() ^ 4) * 7907 % 20000
    print "SELECT length(profile) FROM customer WHERE id = " id ";"
    print "SELECT sum(length(note)) FROM purchase WHERE customer = " id ";"
    if (rand() < 0.125) print "INSERT INTO purchase (customer, note) VALUES (" id ", hex(randomblob(50)));"
  }
}' >visits.sql

strace -ttt -y -s 0 -e trace=pread64,pwrite64,fsync,fdatasync -o calls.txt sqlite3 shop.db <visits.sql >/dev/null

echo 'time_us,file,op,offset,size'
awk -F '[ (<>,)]+' '$4 ~ /shop\.db(-wal)?$/ {
  if (!start) start = $1
  file = $4 ~ /wal$/ ? "wal" : "db"
  if ($2 ~ /sync/) printf "%.0f,%s,%s,0,0\n", ($1 - start) * 1e6, file, $2
  else if ($NF > 0) printf "%.0f,%s,%s,%d,%d\n", ($1 - start) * 1e6, file, $2 ~ /read/ ? "read" : "write", $7, $NF
}' calls.txt
