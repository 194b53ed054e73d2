"""The report's network, with blanks where the named parameters go."""

import functools

from rmtools.files.document import Document
from rmtools.files.text import Source
from rmtools.fortran.cards import Deck
from rmtools.slam.deck import reader
from rmtools.slam.schema import Net

_STATEMENTS = """\
gen,gjerstad and oyler,,10/06/84;
intlc,xx(1)=0,xx(2)=0,xx(3)=0,xx(4)=0,xx(5)=0,xx(12)=0,xx(25)=23;
record,tnow,time,,b,640,720;
var,xx(2),a,availability,0,1;
timst,xx(1),launchers avail;
timst,xx(2),availability;
timst,xx(3),avail in gen;
timst,xx(5),time completed;
network;
      resource/crew,8;
      resource/mlt,21,20,1,19,13,12,11,10,6;
      resource/ests,15,17,16,9;
      gate/shft,open,7;
; Storage and alert only hold launchers, until an event moves them.
stg   queue(2);
alt   queue(3);
; The test: each failed part sends the launcher to its repair, and then back here.
chk   queue(18);
      act;
      goon,1;
      act/1,,atrib(14).lt.tnow,rep1;
      act/2,,atrib(15).lt.tnow,rep2;
      act/3,,atrib(17).lt.tnow,rep4;
      act/4,,atrib(18).lt.tnow,rep5;
      act/5,,atrib(19).lt.tnow,rep6;
      act/6,,atrib(20).lt.tnow,rep7;
      act;
ckm   event,8;
      goon,1;
      act/7,,atrib(22).gt.0.0,gmis;
      act;
pdu   queue(14);
      act/8;
      goon,1;
      act/9,,atrib(16).lt.tnow,rep3;
      act,,,ok;
ok    goon,1;
      act/10,,atrib(5).eq.3.0,alt;
      act/11,,atrib(5).eq.5.0,done;
      act/12,,atrib(5).eq.0.0,stg;
; Repairs. With two repair levels, xx(6) is 2 and swaps need a trailer to the shop.
rep1  goon,1;
      await(13),mlt,1;
      act/13;
      goon;
      act/14;
      goon;
      act/15;
as1   assign,atrib(14)=tnow+expon(xx(14),1),atrib(21)=atrib(21)+1.0;
      free,mlt/1,1;
      act,,,chk;
rep2  assign,atrib(15)=tnow+expon(xx(15),1),atrib(21)=atrib(21)+1.0;
      goon;
      act/16,,,chk;
rep3  assign,atrib(16)=tnow+expon(xx(16),1);
      goon,1;
      act/17,,atrib(5).eq.0.0,stg;
      act/18,,,chk;
rep4  assign,atrib(17)=tnow+expon(xx(17),1),atrib(21)=atrib(21)+1.0;
      goon,1;
      act/19,,xx(6).ge.2.0,rp4a;
      act/20;
      goon;
      act/21,,,chk;
rp4a  await(20),mlt,1;
      act/22;
      goon;
      act/23;
      goon;
      act/24;
fm0   free,mlt/1,1;
      act,,,chk;
rep5  assign,atrib(18)=tnow+expon(xx(18),1),atrib(21)=atrib(21)+1.0;
      goon,1;
      act/25,,xx(6).ge.2.0,rp5a;
      act/26;
      goon;
      act/27,,,chk;
rp5a  await(21),mlt,1;
      act/28;
      goon;
      act/29;
      goon;
      act/30;
fm00  free,mlt/1,1;
      act,,,chk;
rep6  await(6),mlt,1;
      act/31;
      goon;
      act/32;
      goon;
      act/33;
as2   assign,atrib(19)=tnow+expon(xx(19),1),atrib(21)=atrib(21)+1.0;
      free,mlt/1,1;
      act,,,chk;
rep7  await(19),mlt,1;
      act/34;
      goon;
      act/35;
      goon;
      act/36;
as3   assign,atrib(20)=tnow+expon(xx(20),1),atrib(21)=atrib(21)+1.0;
      free,mlt/1,1;
      act,,,chk;
; Failed missiles, counted in atrib(22), are swapped or, late in an exercise, left.
gmis  goon,1;
      act/37,,,lvms;
      act/38,,xx(6).eq.1.0,gms1;
      act/39,,xx(6).eq.2.0,gms2;
gms1  goon;
      act/40;
      assign,atrib(22)=atrib(22)-1.0,1;
      act/41,,atrib(22).gt.0.0,gms1;
      act,,,chk;
lvms  assign,atrib(23)=atrib(23)+1.0,atrib(22)=atrib(22)-1.0,1;
      act/43,,atrib(22).gt.0.0,lvms;
      act,,,chk;
gms2  await(1),mlt,1;
      act/44;
g3    goon;
      act/45;
      assign,atrib(22)=atrib(22)-1.0,1;
      act/46,,atrib(22).gt.0.0,g3;
      act;
fm01  free,mlt/1,1;
      act,,,chk;
; An exercise: a crew and three trailer trips load each aircraft.
gen   queue(5);
      act(1)/47;
aw8   await(8),crew/1;
aw10  await(10),mlt/1;
      act/48;
g20   goon,2;
      act/49,,,aw11;
      act/50;
fm1   free,mlt/1,1;
      term;
aw11  await(11),mlt/1;
      act/51;
      goon,2;
      act/52,,,aw12;
      act/53;
fm2   free,mlt/1,1;
      term;
aw12  await(12),mlt/1;
      act/54;
      goon,2;
      act/55,,,g21;
      act/56;
fm3   free,mlt/1,1;
      term;
g21   goon;
      act/57,,,chk;
done  goon;
      act/58;
fc1   free,crew/1,1;
as10  assign,xx(3)=xx(3)+1.0,xx(4)=tnow;
      goon,1;
      act/59,,xx(21).gt.xx(22),as15;
      act/60,,xx(22).gt.xx(21);
as14  assign,xx(5)=xx(4)-xx(21);
      act/61,,,evt2;
as15  assign,xx(5)=xx(4)-xx(22);
evt2  event,2;
      goon;
      act/62,,,pstg;
; After it, the last launcher ends the exercise and ties up a test set.
pstg  goon;
      act/63;
      assign,atrib(5)=0.,atrib(21)=0.,atrib(22)=0.,atrib(23)=0.;
      goon,2;
      act/64,,,stg;
      act/65,,,term;
      act/66;
as16  assign,xx(12)=0.;
      await(15),ests/1,1;
      act/67;
fe1   free,ests/1,1;
term  term;
; The inspection, in three stages that each begin only on shift.
ali   queue(4);
      act/68,,,aw7;
fe2   free,ests/1,1;
aw7   await(7),shft,1;
aw2   await(9),ests/1,1;
      act/69,,nngat(shft).eq.1.0,fe2;
      act/70,,nngat(shft).eq.0.0;
g22   goon;
      act/71;
      goon;
      act/72;
      goon;
      act/73;
fe3   free,ests/1,1;
aw7a  await(7),shft,1;
aw16  await(16),ests/1,1;
      act/74,,nngat(shft).eq.1.0,fe3;
      act/75,,nngat(shft).eq.0.0;
get   goon,1;
      act/76,,atrib(14).lt.tnow,asa1;
      act/77,,atrib(15).lt.tnow,asa2;
      act/78,,atrib(16).lt.tnow,asa3;
      act/79,,atrib(17).lt.tnow,asa4;
      act/80,,atrib(18).lt.tnow,asa5;
      act/81,,atrib(19).lt.tnow,asa6;
      act/82,,atrib(20).lt.tnow,asa7;
      act;
fe4   free,ests/1,1;
aw9   await(7),shft,1;
aw17  await(17),ests/1,1;
      act/83,,nngat(shft).eq.1.0,fe4;
      act/84,,nngat(shft).eq.0.0;
g23   goon;
      act/85;
      goon;
      act/86;
      goon;
      act/87;
      goon;
      act/88;
fe5   free,ests/1,1;
      act;
      assign,atrib(5)=0.0;
      act/89,,xx(12).eq.0.0,stg;
      act/90,,xx(12).eq.1.0,gen;
asa1  assign,atrib(14)=tnow+expon(xx(14),1),1;
      act/91,,,get;
asa2  assign,atrib(15)=tnow+expon(xx(15),1),1;
      act/91,,,get;
asa3  assign,atrib(16)=tnow+expon(xx(16),1),1;
      act/91,,,get;
asa4  assign,atrib(17)=tnow+expon(xx(17),1),1;
      act/91,,,get;
asa5  assign,atrib(18)=tnow+expon(xx(18),1),1;
      act/91,,,get;
asa6  assign,atrib(19)=tnow+expon(xx(19),1),1;
      act/91,,,get;
asa7  assign,atrib(20)=tnow+expon(xx(20),1),1;
      act/91,,,get;
; The shift, which runs round the clock during an exercise.
      create;
gt4   close,shft;
      assign,xx(23)=unfrm(8.0,10.0,7),xx(24)=24.0-xx(23);
      act/92,xx(24),xx(12).eq.0.0;
      act/93,0.0,xx(12).eq.1.0;
ogt4  open,shft;
      act/94,xx(23),,gt4;
      endnetwork;
init,0;
montr,clear;
fin;
"""


@functools.cache
def standard_network() -> Net:
    """Return the report's network, blank wherever a named parameter sets it."""
    source = Source("the standard network", _STATEMENTS)
    return Net.model_validate(Document.of(source, reader.read(Deck(source))).data)
