#!/bin/sh
# The files of a round of model-written requests.
set -e
cat > 宿泊.csv <<'E'
予約番号,宿泊日,部屋,経路,人数,泊数,料金
R101,2025-01-04,和室,電話,4,2,64000
R102,2025-01-18,洋室,ネット,1,1,9500
R103,2025-01-31,離れ,代理店,2,3,120000
R104,2025-02-01,洋室,ネット,2,2,30000
R105,2025-02-11,和室,ネット,3,1,27000
R106,2025-02-14,特別和室,電話,2,1,50000
R107,2025-02-23,和室,代理店,6,2,96000
R108,2025-03-02,洋室,ネット,1,4,36000
R109,2025-03-15,離れ,ネット,5,1,78000
R110,2025-03-20,和室,電話,2,1,20000
R111,2025-03-29,和室,ネット,3,3,72000
R112,2025-04-06,洋室,代理店,2,1,16000
E
cat > tours.csv <<'E'
id,day,tour,language,guests,fare,rating
T01,2025-03-03,Harbor Cruise,English,18,45,4.5
T02,2025-03-12,Castle Walk,French,6,20,4.8
T03,2025-03-25,Night Market,English,12,30,3.9
T04,2025-04-01,Harbor Cruise,Spanish,24,50,4.1
T05,2025-04-08,Forest Walk,English,4,25,4.9
T06,2025-04-15,Castle Walk,English,15,22,4
T07,2025-04-22,Tea Tasting,French,8,60,4.7
T08,2025-04-30,Harbor Cruise,English,30,48,3.6
T09,2025-05-06,Night Market,Spanish,10,35,4.2
T10,2025-05-17,Castle Walk,German,9,18,3.4
T11,2025-05-24,Harbor Cruise,French,21,55,4.6
T12,2025-06-02,Tea Tasting,English,5,65,4.4
E
cat > supplies.txt <<'E'
item category stock minimum cost
towel linen 140 100 6
sheet linen 55 80 14
soap bath 300 150 1
shampoo bath 90 120 3
teabag pantry 500 200 0.2
slippers guest 0 60 4
pillow linen 48 40 22
coffee pantry 25 30 9
umbrella guest 16 10 12
E
cat > web.log <<'E'
192.0.2.10 GET /rooms 200 5120
192.0.2.11 GET /index.html 200 2048
198.51.100.7 POST /login 401 128
198.51.100.7 POST /login 403 96
192.0.2.10 POST /booking 500 310
203.0.113.5 GET /favicon.ico 404 64
192.0.2.11 GET /rooms 200 5300
192.0.2.10 POST /booking 200 870
198.51.100.7 GET /admin 403 90
203.0.113.5 GET /rooms/suite 404 72
192.0.2.10 GET /rooms 200 4990
192.0.2.10 DELETE /booking 503 256
E
printf '%s\n' 'Welcome to the inn' 'Breakfast is served from 7' '' 'NOTE: the pool is closed' 'Is parking free?' 'Yes, parking is free' \
  'Ask the front desk for a late breakfast' '' 'NOTE: checkout is at 10' 'Can I bring a pet?' 'Thank you' > welcome.txt
printf '%s\n' '本日の引き継ぎ' '・201号室の電球を交換 済' '・大浴場の清掃' '' '・送迎バスの手配 済' '・305号室に毛布を追加' '※朝食は七時から' '・大浴場の清掃' '※夕食の人数は要確認' > 引継ぎ.txt
mk() { mkdir -p "$(dirname "$1")"; yes 'filler text' | head -c "$2" > "$1"; touch -d "$3 days ago" "$1"; }
mk site/index.html 3600 2; mk site/rooms.html 8400 18; mk site/style.css 1200 50; mk site/.draft 120 4
mk site/media/lobby.jpg 640000 110; mk site/media/garden.JPG 1300000 35; mk site/media/tour.mp4 5600000 240; mk site/media/logo.png 15000 400
mk records/jan.csv 2400 130; mk records/feb.csv 3000 100; mk records/budget.xlsx 88000 6
mk records/old/audit_2022.pdf 450000 800; mk records/old/audit_2023.pdf 2300000 450; mk records/old/guest\ list.txt 720 160
mk logs/desk.log 12000 1; mk logs/door.log 180000 22; mk logs/boiler.log 36000 70; mk logs/fax.log 0 45; mk logs/desk.log.old 96000 120
mk inbox/menu.pdf 130000 8; mk inbox/scan1.jpg 210000 12; mk inbox/scan2.jpg 260000 3; mk inbox/reply.txt 0 16
echo 'door jammed' >> logs/door.log; touch -d '22 days ago' logs/door.log
chmod 600 records/budget.xlsx
mkdir backup site/unused
