#!/bin/sh
# The files of a round of model-written requests.
set -e
cat > 出荷.csv <<'E'
出荷日,品目,産地,等級,箱数,単価
2024-05-07,トマト,熊本,秀,40,2400
2024-05-13,キャベツ,群馬,優,120,900
2024-05-28,なす,高知,秀,35,1800
2024-06-03,トマト,千葉,良,18,1500
2024-06-10,レタス,長野,優,90,1100
2024-06-15,ミニトマト,熊本,秀,25,3200
2024-06-30,キャベツ,千葉,良,100,700
2024-07-01,なす,群馬,優,50,1600
2024-07-12,レタス,長野,秀,75,1300
2024-07-23,トマト,熊本,優,60,2000
2024-08-05,きゅうり,群馬,良,12,1200
2024-08-19,トマト,熊本,秀,45,2600
E
cat > harvest.csv <<'E'
date,crop,field,crew,kg,hours,price
2024-08-02,apple,North,red,420,6,1.8
2024-08-09,pear,Creek,blue,180,4,2.4
2024-08-21,plum,Hill,red,95,2.5,3.1
2024-08-31,apple,Creek,green,510,8,1.6
2024-09-01,grape,South,blue,300,7,4.2
2024-09-10,apple,North,blue,640,9,1.7
2024-09-15,pear,Hill,red,200,5,2.5
2024-09-27,grape,South,green,275,6.5,3.9
2024-10-04,pumpkin,Meadow,red,880,5.5,0.7
2024-10-11,apple,North,red,350,4.5,2
2024-10-18,pear,Creek,blue,130,3,2.2
2024-10-29,quince,Hill,green,60,2,5
E
printf '%s\t%s\t%s\t%s\n' field soil acres planted North loam 12 2009 South sand 7 2015 Creek silt 9 2012 Hill clay 4 2018 \
  Meadow loam 20 2023 Ridge clay 6 2005 Pond silt 3 2020 East loam 15 2011 > fields.tsv
cat > pump.log <<'E'
2024-07-01 05:00:02 INFO pump1 started
2024-07-01 05:20:41 WARN pump1 pressure low
2024-07-01 06:00:10 INFO pump2 started
2024-07-01 06:45:33 ERROR pump2 valve stuck
2024-07-01 18:00:00 INFO pump1 stopped
2024-07-02 05:00:03 INFO pump1 started
2024-07-02 05:12:19 ERROR pump3 sensor timeout
2024-07-02 07:30:55 WARN pump2 Timeout on retry
2024-07-02 09:14:08 ERROR pump2 sensor timeout
2024-07-03 05:00:01 INFO pump3 started
2024-07-03 11:41:27 WARN pump1 pressure high
2024-07-03 13:05:46 ERROR pump2 valve stuck
2024-07-03 18:00:04 INFO pump1 stopped
E
cat > chores.txt <<'E'
# weekly chores
water the seedlings
TODO fix the gate

order 20 bags of compost
Water the orchard
# before the market
TODO wash the crates
water the seedlings

check the tractor oil
load 35 crates
E
printf '%s\n' '【今週の作業】' '月曜は苗の水やり' '火曜は肥料を注文する' '' '至急 ハウスの修理' '木曜は収穫と箱詰め' '金曜は収穫のあと水やり' '至急 伝票の整理' > 作業メモ.txt
mk() { mkdir -p "$(dirname "$1")"; yes 'sample line' | head -c "$2" > "$1"; touch -d "$3 days ago" "$1"; }
mk photos/barn.jpg 2500000 200; mk photos/orchard.jpg 800000 12; mk photos/map.png 45000 3
mk photos/2023/frost.jpg 1400000 420; mk photos/2023/label.png 7000 380
mk docs/lease.pdf 320000 500; mk docs/invoice_05.pdf 60000 75; mk docs/invoice_06.pdf 72000 45
mk docs/plan.txt 1200 1; mk docs/drafts/plan_old.txt 600 95; mk docs/drafts/blank.txt 0 20
mk scratch/a.tmp 300 40; mk scratch/b.tmp 0 2; mk scratch/rates.bak 5000 65; mk scratch/run.log 24000 9
mk tools/sync.sh 240 25; mk tools/report.sh 480 5; chmod 755 tools/sync.sh; chmod 644 tools/report.sh
echo 'call the compost supplier' >> docs/plan.txt; touch -d '1 day ago' docs/plan.txt
mkdir outbox docs/spare
