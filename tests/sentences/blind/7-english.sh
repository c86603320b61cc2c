#!/bin/sh
# The files of a round of model-written requests.
set -eu

cat > berths.csv <<'EOF'
berth,boat,type,owner,length,fee,arrived,paid
A1,Sea Otter,sail,Okafor,9.5,420,2024-03-14,yes
B4,Kittiwake,motor,Lindqvist,12.2,610,2024-05-02,no
A3,Blue Heron,sail,Marsh,11,540,2024-04-21,yes
C2,Morning Star,fishing,Duarte,8.4,300,2023-11-30,yes
B1,Sea Breeze,motor,Okafor,14.6,880,2024-06-09,yes
C5,Puffin,dinghy,Tanaka,4.2,120,2024-05-18,no
A7,Wanderer,sail,Bellamy,13.1,720,2023-09-05,no
C1,Silver Darling,fishing,Duarte,10,380,2024-03-27,yes
B6,Halcyon,motor,Reyes,7.8,350,2024-07-01,yes
A2,North Star,sail,Okafor,10.7,500,2024-05-25,no
C8,Minnow,dinghy,Marsh,3.6,90,2024-06-15,yes
A9,Zephyr,sail,Novak,15.3,970,2024-04-03,yes
EOF

tr '|' '\t' > fuel.tsv <<'EOF'
date|boat|fuel|litres|price|pump
2024-06-03|Kittiwake|diesel|180|1.5|1
2024-06-08|Halcyon|petrol|65|1.8|2
2024-06-17|Morning Star|diesel|120|1.45|1
2024-06-29|Sea Breeze|diesel|310|1.5|3
2024-07-02|Puffin|petrol|12|1.85|2
2024-07-06|Kittiwake|diesel|150|1.55|3
2024-07-13|Silver Darling|diesel|200|1.4|1
2024-07-20|Halcyon|petrol|58|1.9|2
2024-07-28|Zephyr|diesel|45|1.6|1
2024-08-04|Kittiwake|diesel|175|1.65|1
2024-08-11|Sea Breeze|diesel|280|1.6|3
2024-08-19|Minnow|petrol|9|1.95|2
EOF

cat > gate.log <<'EOF'
2024-08-20 06:02:11 INFO north card 1042 accepted
2024-08-20 06:47:35 INFO south card 2210 accepted
2024-08-20 07:15:09 WARN north card 3377 denied
2024-08-20 07:15:48 WARN north card 3377 denied
2024-08-20 09:30:00 ERROR slipway reader timeout from 192.168.4.17
2024-08-20 12:05:27 INFO north card 1042 accepted
2024-08-20 18:41:53 ERROR south barrier jammed
2024-08-21 05:58:14 INFO slipway card 1568 accepted
2024-08-21 08:22:40 WARN south battery low
2024-08-21 10:10:10 ERROR north reader Timeout from 192.168.4.12
2024-08-21 13:37:02 INFO north card 2210 accepted
2024-08-22 07:03:19 WARN south card 9001 denied
2024-08-22 11:44:56 ERROR slipway reader timeout from 192.168.4.17
2024-08-22 21:19:30 INFO north card 1568 accepted
EOF

cat > notice.txt <<'EOF'
Gull Point Marina rules

# updated for the summer season
The speed limit in the harbour is 4 knots.
Dogs must be kept on a lead on the pontoons.
No swimming inside the harbour wall.

Fuel is sold from 8 until 18 every day.
No barbecues on deck.
# ask the committee about guest passes
Visitors should call the Harbour office on arrival.
Send repair requests to yard@gullpoint.example
Billing questions go to accounts@gullpoint.example
Thank you and fair winds!
EOF

mkdir -p office/permits office/photos
printf 'paint the fuel dock\nTODO order new fenders\ncheck life rings\n' > office/jobs.txt
printf 'day,high,low\nMon,4.8,0.9\nTue,4.6,1.1\nWed,4.3,1.4\n' > office/tides.csv
: > office/scratch.tmp
printf 'Crane permit\nexpires 2025-03-31\nTODO renew insurance\n' > office/permits/crane.txt
printf 'Dredging permit\nexpires 2026-01-15\n' > office/permits/dredging.txt
printf 'Crane permit\nexpired 2020-03-31\n' > office/permits/crane.bak
awk 'BEGIN { for (i = 0; i < 600; i++) print "123456789" }' > office/photos/pontoon.jpg
awk 'BEGIN { for (i = 0; i < 150; i++) print "123456789" }' > office/photos/slipway.jpg
touch -t 202003311200 office/permits/crane.bak
