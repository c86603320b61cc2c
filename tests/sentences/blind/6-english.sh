#!/bin/sh
# The files of a round of model-written requests.
set -e
cat > orders.csv <<'E'
order_id,date,customer,region,product,quantity,price,status
1001,2024-01-08,Hartley,North,Lamp,4,35,shipped
1002,2024-01-15,Okafor,South,Desk,1,240,shipped
1003,2024-01-29,Lindqvist,East,Chair,6,85,cancelled
1004,2024-02-03,Hartley,North,Notebook,40,3,shipped
1005,2024-02-11,Moreno,West,Monitor,2,190,pending
1006,2024-02-20,Okafor,South,Chair,10,80,shipped
1007,2024-02-27,Bianchi,North,Desk,3,255,pending
1008,2024-03-04,Lindqvist,East,Lamp,5,32,shipped
1009,2024-03-12,Hartley,North,Monitor,7,175,shipped
1010,2024-03-18,Moreno,West,Notebook,25,4,cancelled
1011,2024-03-25,Okafor,South,Lamp,8,30,pending
1012,2024-04-02,Dubois,East,Chair,9,95,shipped
E
tr '|' '\t' > staff.tsv <<'E'
name|department|city|age|salary|email
Priya Nair|Engineering|Leeds|34|72000|priya@example.com
Tom Baker|Sales|London|45|51000|tom@example.org
Alice Wong|Engineering|London|29|66000|alice@example.com
Marcus Reed|Support|Bristol|52|39000|
Sofia Rossi|Sales|Leeds|31|48000|sofia@example.com
Ben Carter|Finance|London|40|60000|ben@example.org
Hannah Cole|Support|Leeds|24|31000|hannah@example.com
Omar Aziz|Engineering|Bristol|47|84000|omar@example.com
Grace Kim|Finance|London|38|64000|
Liam Doyle|Sales|Glasgow|27|42000|liam@example.org
Maya Patel|Support|London|30|35000|maya@example.com
Adam Novak|Engineering|Leeds|59|78000|adam@example.com
E
cat > server.log <<'E'
2024-05-06 08:01:12 INFO 10.0.0.5 GET /index.html 200 5120
2024-05-06 08:03:40 INFO 10.0.0.8 GET /about.html 200 2048
2024-05-06 08:17:05 WARN 10.0.0.5 GET /old-page 404 310
2024-05-06 09:02:33 ERROR 10.0.0.9 POST /api/login 500 128
2024-05-06 09:15:20 INFO 10.0.0.5 POST /api/login 200 640
2024-05-06 11:48:09 DEBUG 10.0.0.2 GET /health 200 16
2024-05-07 07:30:55 INFO 10.0.0.8 GET /index.html 200 5100
2024-05-07 08:12:41 ERROR 10.0.0.9 GET /api/orders 503 96
2024-05-07 10:05:18 WARN 10.0.0.8 GET /favicon.ico 404 290
2024-05-07 10:44:02 INFO 10.0.0.5 GET /report.pdf 200 88400
2024-05-07 13:21:37 ERROR 10.0.0.5 POST /api/orders 500 140
2024-05-07 16:09:50 INFO 10.0.0.9 GET /index.html 200 5150
2024-05-08 06:55:14 INFO 10.0.0.8 GET /contact.html 200 1800
2024-05-08 09:40:26 INFO 10.0.0.5 GET /api/orders 200 3300
E
cat > notes.txt <<'E'
# Weekly meeting
The budget for spring was approved.
TODO call the printer about the colour samples

Budget review moves to Friday.
Anna will send the draft to all 14 branch managers before the end of the month.
# Actions
TODO book room 12
Is the colour of the logo final?

Remember to water the plants.
TODO book room 12
End of notes
E
mkdir -p project/src project/docs project/logs project/tmp
printf '# Project\nA small demo.\n' > project/README.md
printf 'port=8080\n' > project/app.conf
printf 'import util\n# TODO handle errors\nprint(util.add(1, 2))\n' > project/src/main.py
printf 'def add(a, b):\n    return a + b\n' > project/src/util.py
printf '# Guide\nTODO write this\n' > project/docs/guide.md
awk 'BEGIN{for(i=0;i<3000;i++)print "quarterly figure"}' > project/docs/report_2023.txt
: > project/docs/report_2024.txt
awk 'BEGIN{for(i=0;i<300;i++)print "request ok"}' > project/logs/app.log
printf 'started\nconnection timeout\n' > project/logs/old.log
touch -t 202001150900 project/logs/old.log project/docs/report_2023.txt
